def rows(quick):
    return []
