graph [
  name "bridge"
  node [ id 0 label "well" x 0 y 1 ]
  node [ id 1 label "north" x 1.5 y 2 ]
  node [ id 2 label "south" x 1.5 y 0 ]
  node [ id 3 label "town" x 3 y 1 ]
  edge [ source 0 target 1 p 0.9 ]
  edge [ source 0 target 2 p 0.9 ]
  edge [ source 1 target 2 p 0.9 ]
  edge [ source 1 target 3 p 0.9 ]
  edge [ source 2 target 3 p 0.9 ]
]
