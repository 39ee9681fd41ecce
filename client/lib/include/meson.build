# This file also makes meson create the folder in the build tree. The uninstalled .pc file names
# that folder, and CMake refuses an include path that does not exist.
install_headers('display-client.h')
