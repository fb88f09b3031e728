"""Sessions on tape: linear time code, takes, and the captures that hold them."""
