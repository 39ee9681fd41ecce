libjpeg = dependency('libjpeg')

# Each instruction set's file, and its flags. kernels/select.c makes the same choice.
kernel_sets = {'scalar': []}
if cc.get_define('__x86_64__') != ''
  kernel_sets += {'sse2': [], 'avx2': ['-mavx2']}
elif cc.get_define('__AARCH64EL__') != ''
  kernel_sets += {'neon': []}
elif cc.get_define('__ARMEL__') != '' and cc.get_define('__ARM_PCS_VFP') != ''
  kernel_sets += {'neon': cc.get_define('__ARM_NEON') != '' ? [] : ['-march=armv7-a', '-mfpu=neon']}
endif

# So much inlined code is slow to build with full debug information, and slower with sanitizers.
# These check the scalar set, which has the same loops; the tests' guard pages check the others.
kernel_flags = get_option('debug') ? ['-g1'] : []
unchecked = get_option('b_sanitize') == 'none' ? [] : ['-fno-sanitize=all']

kernel_libs = []
foreach name, flags : kernel_sets
  # The kernels rely on constants being folded, so even debug builds optimise them.
  is_checked = name == 'scalar' and unchecked.length() > 0
  kernel_libs += static_library('kernels-' + name, 'kernels' / name + '.c',
    c_args: flags + kernel_flags + (is_checked ? [] : unchecked), include_directories: root,
    override_options: ['optimization=' + (is_checked ? '1' : '2')])
endforeach

compose_lib = static_library('compose',
  'compose.c', 'convert.c', 'jpeg.c', 'kernels/select.c', 'line_art.c', 'scale.c', 'tile.c',
  'yuv.c',
  link_with: kernel_libs, dependencies: [common, libyuv, libjpeg])
compose = declare_dependency(link_with: compose_lib, dependencies: [common, libyuv, libjpeg])
