from bridge3d._program import main

main()
