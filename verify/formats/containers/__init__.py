"""What holds several named matrices: archives, trees, folders and workbooks."""
