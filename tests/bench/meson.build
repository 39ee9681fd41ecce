# Each program named bench-* prints one JSON object of scenes; run.py gathers them.
subdir('compose')
subdir('bus')
subdir('system')
