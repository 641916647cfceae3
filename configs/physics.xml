<?xml version="1.0" encoding="UTF-8"?>
<!-- Carries the plan out among MuJoCo's rigid bodies. It needs the Python package: pip install '.[physics]' -->
<pipeline version="1">
  <scene file="../examples/scenes/hard/loading-dock.xml"/>
  <executor plugin="process" command="bridge3d-physics --friction 0.6" describe="true" timeout="600"/>
</pipeline>
