# What is installed beside the program.
share = get_option('datadir')
install_man('inkpot.1')
install_data('inkpot.bash', rename: 'inkpot', install_dir: share / 'bash-completion/completions')
install_data('inkpot.zsh', rename: '_inkpot', install_dir: share / 'zsh/site-functions')
install_data('inkpot.fish', install_dir: share / 'fish/vendor_completions.d')
install_data('inkpot.xml', install_dir: share / 'mime/packages')

# IGES has its own file, which is packaged with the module that reads it.
thumbnail_types = {'inkpot': [
  'model/3mf', 'model/gltf+json', 'model/gltf-binary', 'model/obj', 'model/step', 'model/stl',
  'model/vnd.collada+xml', 'model/x-fbx', 'model/x-off', 'model/x-ply']}
if occt_found
  thumbnail_types += {'inkpot-cad': ['model/iges']}
endif
foreach name, types : thumbnail_types
  configure_file(input: 'inkpot.thumbnailer.in', output: name + '.thumbnailer',
    configuration: {'PROGRAM': get_option('prefix') / get_option('bindir') / 'inkpot',
                    'TYPES': ';'.join(types) + ';'},
    install_dir: share / 'thumbnailers')
endforeach
