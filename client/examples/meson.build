foreach name : ['camera']
  if import('fs').exists(name + '.c')
    executable(name, name + '.c', dependencies: display_client)
  endif
endforeach
