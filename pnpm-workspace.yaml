packages:
  - apps/*
  - packages/*
  - examples
onlyBuiltDependencies:
  - node-pty
# These ship their binaries, so their install scripts have nothing to do.
ignoredBuiltDependencies:
  - "@serialport/bindings-cpp"
  - esbuild
  - koffi
updateNotifier: false
