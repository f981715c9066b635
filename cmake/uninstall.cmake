# SPDX-License-Identifier: GPL-3.0-or-later
# The uninstall target's script. It removes the files that MANIFEST lists.
cmake_minimum_required(VERSION 3.18)

if(NOT EXISTS "${MANIFEST}")
    message(FATAL_ERROR "Nothing was installed from this build: there is no ${MANIFEST}")
endif()

# Python would take an empty gnuradio/mbbp for a package. Shared folders such as bin/ stay.
function(remove_if_ours_and_empty folder)
    file(GLOB left "${folder}/*")
    if(folder MATCHES "/(gnuradio/|gnuradio/examples/|gnuradio-|gr-)mbbp(/|$)" AND NOT left)
        file(REMOVE_RECURSE "${folder}")
        get_filename_component(parent "${folder}" DIRECTORY)
        remove_if_ours_and_empty("${parent}")
    endif()
endfunction()

file(STRINGS "${MANIFEST}" paths ENCODING UTF-8)
list(TRANSFORM paths PREPEND "$ENV{DESTDIR}")
foreach(path IN LISTS paths)
    message(STATUS "Removing: ${path}")
    file(REMOVE "${path}")
    if(EXISTS "${path}" OR IS_SYMLINK "${path}")
        message(FATAL_ERROR "Cannot remove ${path}. If it was installed with sudo, use sudo.")
    endif()
    get_filename_component(folder "${path}" DIRECTORY)
    if(path MATCHES "\\.py$")
        file(REMOVE_RECURSE "${folder}/__pycache__")
    endif()
    remove_if_ours_and_empty("${folder}")
endforeach()
