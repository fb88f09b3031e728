from midgrey.cli.main import main

main()
