image: heights.pgm
resolution: 0.5
origin: [0, 0, 0]
negate: 1
occupied_thresh: 0.3
free_thresh: 0.1
