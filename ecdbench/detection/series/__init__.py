"""Groups through time: ``following`` them by search and ``carrying``, and ``judging`` each period."""
