from solarcore.cli import main

main()
