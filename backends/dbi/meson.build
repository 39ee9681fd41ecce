subdir('bus')
subdir('sim')
subdir('ioctl')
