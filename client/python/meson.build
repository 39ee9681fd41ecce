python = import('python').find_installation('python3', required: get_option('python'))
if python.found()
  python.install_sources('displayd/__init__.py', 'displayd/_display.py', 'displayd/_input.py',
    'displayd/_layer.py', 'displayd/_native.py', 'displayd/_pixels.py', 'displayd/luma.py',
    'displayd/py.typed',
    subdir: 'displayd', pure: true)
endif
