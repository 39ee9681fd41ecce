server_rig = declare_dependency(
  link_with: static_library('server-rig', 'painter.c', 'rig.c', dependencies: [server, check]),
  dependencies: [server, virtual_runtime])

unit_tests += {
  'state': {'sources': files('test_state.c'), 'dependencies': [server]},
  'scene': {'sources': files('test_scene.c'), 'dependencies': [server_rig]},
  'frame-clock': {'sources': files('test_frame_clock.c'), 'dependencies': [server_rig]},
  'slow-camera': {'sources': files('test_slow_camera.c', '../stream/fake_camera.c'),
                  'dependencies': [server_rig]},
  'faults': {'sources': files('test_faults.c'), 'dependencies': [server_rig]},
}
