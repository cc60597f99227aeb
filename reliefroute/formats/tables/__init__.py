"""Tables of places and of travel times, as people and their spreadsheets save them."""
