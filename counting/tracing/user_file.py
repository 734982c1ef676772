"""The traced file, as the workers of its process pools import it."""

import os

from counting.tracing.program_files import FILE_VARIABLE, ProgramFile

if FILE_VARIABLE in os.environ:
    ProgramFile(os.environ[FILE_VARIABLE], "").run()  # it takes the place of this module
