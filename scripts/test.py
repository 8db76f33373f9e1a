"""Run the tests in Blender: python scripts/test.py [--blender 4.2|4.5|newest] [PYTEST ARGS]"""

import os
import sys

import environment

if __name__ == "__main__":
    environment.enter("pytest", "hypothesis")
    import pytest

    os.chdir(environment.ROOT)
    sys.exit(pytest.main(sys.argv[1:]))
