"""The bootstrap and the tests, written once for any scheme."""
