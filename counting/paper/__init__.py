"""The table and the claims of Ivanko (2013), and our checks of them."""
