from .saving import report as report
