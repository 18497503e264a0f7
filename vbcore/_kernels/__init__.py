"""Compiled kernels: arrays in, arrays out. No validation, no random numbers, no I/O.

A *block* is an array of shape (time, lanes) with one resample in each lane, so that the inner
loop of a recursion runs across resamples and vectorises.
"""
