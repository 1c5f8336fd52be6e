from .core.errors import CircstatsWarning as CircstatsWarning
from .core.errors import InputError as InputError
