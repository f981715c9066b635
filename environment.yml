# GNU Radio from conda-forge, with all that scripts/demo and scripts/test need:
#   conda env create -f environment.yml && conda activate gr-mbbp
name: gr-mbbp
channels:
  - conda-forge
dependencies:
  - gnuradio-core=3.10.12
  - gnuradio-grc
  - scipy
  - matplotlib-base
  - tqdm
  - pysoundfile
  # To build. The solver picks a pybind11 and a Boost that suit this GNU Radio.
  - cxx-compiler
  - cmake
  - ninja
  - ccache
  - pkg-config
  - pip
  - pybind11
  - libboost-devel
  - libhwy>=1.0.3
  # For the examples that have a display or a radio.
  - gnuradio-qtgui
  - qwt=6.3.0=*_0 # later builds are for Qt 6, with which GNU Radio's plots abort
  - gnuradio-soapy
  # For scripts/lint.
  - clang-tools=19
