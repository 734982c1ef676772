"""What Ivanko (2013) prints, and how it holds up."""
