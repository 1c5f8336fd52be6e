from .folding import fold as fold
from .scanning import scan as scan
