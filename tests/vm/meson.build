# What the cases run inside the VM, which is x86-64. tests/vm/run builds the kernel modules.
if host_machine.cpu_family() != 'x86_64'
  subdir_done()
endif

executable('rig-bridge', 'bridge/lines.c', 'bridge/main.c', 'bridge/serial.c',
  dependencies: [backends, runtime])

custom_target('compat-caller', input: 'compat_caller.c', output: 'compat-caller',
  command: [cc.cmd_array(), '-m32', '-O1', '-static', '-nostdlib', '-fno-pie', '-no-pie',
            '-fno-stack-protector', '-idirafter', '/usr/include/x86_64-linux-gnu',
            '-I', meson.project_source_root(), '-o', '@OUTPUT@', '@INPUT@'],
  depend_files: '../../backends/dbi/ioctl/driver/displayd_dbi.h',
  build_by_default: true)
