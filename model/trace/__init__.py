"""What a run leaves behind: its events, its state graph, and their replay."""
