from seisrepro.command import main

main()
