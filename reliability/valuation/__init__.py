"""From rates, consequences and prices to savings, cash flows, and their samples.

Arrays have a row for each breaker ranked, and NaN for a figure that is not known.
"""
