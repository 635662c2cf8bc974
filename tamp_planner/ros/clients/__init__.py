"""Starting, examining and calling the nodes from outside."""
