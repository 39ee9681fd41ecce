subdir('lib')
subdir('displayctl')
subdir('examples')
subdir('gstreamer')
