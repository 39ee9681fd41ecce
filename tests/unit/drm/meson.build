unit_tests += {
  'backlight': {'sources': files('test_backlight.c', 'fixture.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': ['-Wl,--wrap=write,--wrap=clock_sleep_until']},
  'fbdev': {'sources': files('test_fbdev.c', 'fake_fb.c', 'fixture.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': [wrap_ioctl, '-Wl,--wrap=uevent_open']},
  'scanout': {'sources': files('test_scanout.c', 'fixture.c'),
    'dependencies': [backends, virtual_runtime], 'link_args': ['-Wl,--wrap=uevent_open']},
}
if libdrm.found()
  unit_tests += {'kms': {'sources': files('test_kms.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': ['-Wl,--wrap=drmIoctl,--wrap=drmModeCreatePropertyBlob,--wrap=imports_get']}}
  unit_tests += {'drm-drivers': {'sources': files('test_drivers.c', 'fake_card.c'),
    'dependencies': [backends, virtual_runtime],
    'link_args': ['-Wl,--wrap=drmGetVersion,--wrap=drmModeGetResources,--wrap=drmModeGetPlane',
      '-Wl,--wrap=drmModeGetPlaneResources,--wrap=drmModeConnectorGetPossibleCrtcs',
      '-Wl,--wrap=drmPrimeFDToHandle,--wrap=drmModeAddFB2,--wrap=drmModeDirtyFB,--wrap=drmIoctl',
      '-Wl,--wrap=kms_object_read,--wrap=file_read']}}
endif
