Route #1: 3
Route #2: 1 4 2
Cost 13.75
