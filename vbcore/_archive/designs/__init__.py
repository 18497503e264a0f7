"""The monograph's Monte Carlo designs, one module a topic.

A module lists its studies in `STUDIES`, which `make paper` recomputes, and in
`LONG_STUDIES`, which only `make studies` computes.
"""
