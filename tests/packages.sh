# shellcheck shell=bash disable=SC2034
# The Debian packages that each ./dev command takes, and how to get them.

libraries=(libc6-dev libprotobuf-c-dev libevent-dev libyuv-dev libjpeg-dev libdrm-dev
	libevdev-dev libsystemd-dev libpng-dev)
test_libraries=(check libpixman-1-dev)
base_packages=(python3 gcc meson ninja-build pkg-config protobuf-c-compiler "${libraries[@]}")
build_packages=("${base_packages[@]}" libwayland-dev wayland-protocols libxkbcommon-dev xkb-data
	libfdt-dev libyaml-dev libgdk-pixbuf-2.0-dev webp-pixbuf-loader libfcft-dev libfribidi-dev
	fontconfig fonts-dejavu-core device-tree-compiler)
demo_packages=(python3-pil fonts-dejavu-core)
test_packages=("${demo_packages[@]}" "${test_libraries[@]}" python3-pytest python3-pytest-xdist
	python3-protobuf python3-numpy protobuf-compiler ffmpeg libgstreamer1.0-dev
	libgstreamer-plugins-base1.0-dev gstreamer1.0-tools gstreamer1.0-plugins-base
	gstreamer1.0-plugins-good libsdl2-dev libcairo2-dev xvfb scdoc
	git cmake xdotool python3-pip python3-venv python3-luma.core
	abigail-tools systemd g++)
lint_packages=(git clang-format clang-tidy shellcheck flake8 mypy)
cross_packages=(gcc-aarch64-linux-gnu gcc-arm-linux-gnueabihf libc6-dev-arm64-cross
	libc6-dev-armhf-cross qemu-user)
vm_packages=(foot qemu-system-x86 busybox-static kmod make xz-utils libelf1 udev acl)
package_packages=(git debhelper dh-dkms dpkg-dev build-essential)
fuzz_packages=(clang libclang-rt-dev)
wayland_packages=(foot gtk-3-examples qtbase5-examples qtwayland5 mpv wvkbd xwayland xterm)
wlcs_packages=(wlcs)
bench_packages=(weston strace foot)
all_packages=("${build_packages[@]}" "${test_packages[@]}" "${wlcs_packages[@]}")

installed_packages() {
	{ dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true; } |
		sed -n 's/^installed //p' | sort -u
}

# Where it cannot install, it says what is missing, and lets the command try its luck.
need() {
	local missing as_root=()
	mapfile -t missing < <(comm -23 <(printf '%s\n' "$@" | sort -u) <(installed_packages "$@"))
	[ ${#missing[@]} -gt 0 ] || return 0
	if ! command -v apt-get >/dev/null; then
		echo "This takes what Debian calls: ${missing[*]}" >&2
		return 0
	fi
	[ "$(id -u)" = 0 ] || as_root=(sudo)
	echo "Installing ${missing[*]}" >&2
	if ! { "${as_root[@]}" apt-get -qq update &&
		"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -y \
			-o DPkg::Lock::Timeout=300 --no-install-recommends install "${missing[@]}"; } \
		>/dev/null; then
		echo "That failed. As root, run: apt-get install ${missing[*]}" >&2
	fi
}
