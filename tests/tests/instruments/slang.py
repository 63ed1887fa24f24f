"""Runs slang on its arguments, as PyPI's package has no program."""

import sys

from pyslang.driver import Driver

driver = Driver()
driver.addStandardArgs()
is_ready = driver.parseCommandLine(" ".join(sys.argv)) and driver.processOptions() and driver.parseAllSources()
sys.exit(0 if is_ready and driver.runFullCompilation() else 1)
