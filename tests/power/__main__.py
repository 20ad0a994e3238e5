import sys

from tests.power.run import main

sys.exit(main(sys.argv[1:]))
