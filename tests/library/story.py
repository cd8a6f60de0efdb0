def tell_library(server, owner, member, marker):
    """Gives the store a stream of each kind that the library has. Only what dies with the owner bears the marker."""
