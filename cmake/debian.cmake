# SPDX-License-Identifier: GPL-3.0-or-later
# What cpack needs to make a .deb.

set(CPACK_GENERATOR DEB)
# Python's and the library's folders were chosen for this prefix, so cpack must keep it.
set(CPACK_PACKAGING_INSTALL_PREFIX ${CMAKE_INSTALL_PREFIX})
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT ${PROJECT_NAME})
set(CPACK_PACKAGE_DESCRIPTION "Decoders for Golay, BCH, quadratic-residue and other short codes,
by multiple-bases belief propagation and ordered-statistics search: GNU Radio
blocks, a Python module, a C++ library and the mbbp command.")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
math(EXPR next_minor "${PYTHON_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
    gnuradio
    "python3 (>= 3.${PYTHON_VERSION_MINOR})" "python3 (<< 3.${next_minor})"
    python3-numpy python3-scipy python3-matplotlib python3-tqdm
    python3-soundfile)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
foreach(file postinst prerm triggers)
    list(APPEND CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/${file})
endforeach()

include(CPack)
