foreach name, is_mjpeg : {'y4m': 0, 'mjpeg': 1}
  fuzz_targets += {name: {
    'sources': [files('fuzz_video.c'), video_reader_sources],
    'dependencies': [common, libyuv,
                     declare_dependency(compile_args: '-DFUZZ_MJPEG=@0@'.format(is_mjpeg))]}}
endforeach
