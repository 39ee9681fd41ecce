fuzz_targets += {'jpeg': {'sources': files('fuzz_jpeg.c'), 'dependencies': [compose]}}
