"""The steps of the build, which the Makefile runs as `python -m scripts.<step>`."""
