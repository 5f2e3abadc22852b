"""The model of results: runs sorted into methods by instances, and the quantities that are read off them."""
