def tell_documents(server, owner, member, workspace, marker):
    """Gives the store a stream of each kind that documents have."""
