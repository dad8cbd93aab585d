"""The parts of ``read_network`` and ``read_adoption``. Nothing here is public."""
