"""What every statistic stands on: angles, the input layer, rounding, results, resampling."""
