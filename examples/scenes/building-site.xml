<?xml version="1.0" encoding="UTF-8"?>
<!-- In metres: a cart plugs the gate, a trench wants a plank, and the platform a stair of a locker and two totes. -->
<scene version="1" name="building-site">
  <robot radius="0.25" height="0.6" ground-clearance="0.1" max-step="0.3" max-gap="0.45" reach="1.1" payload="11"
         mass="33" foot-radius="0.05" sway-deg="5" max-stack="2" can-span="true" can-flip="true" max-push="60"/>
  <start at="0.7 1 0"/>
  <goal at="12.2 2 0.84"/>
  <plane name="Yard" top="0" bottom="-0.6" x="0 6.2" y="0 4"/>
  <plane name="FenceS" top="1" x="2 2.9" y="0 1.45" bottom="0"/>
  <plane name="FenceN" top="1" x="2 2.9" y="2.55 4" bottom="0"/>
  <plane name="Site" top="0" bottom="-0.6" x="7.4 13" y="0 4"/>
  <plane name="Platform" top="0.84" bottom="0" x="11.2 13" y="0 4"/>
  <block name="Cart" size="0.9 0.8 0.9" at="2.45 2 0" mass="45"/>
  <block name="Plank" size="1.8 0.4 0.05" at="4.8 0.6 0" yaw-deg="10" mass="6"/>
  <block name="Locker" size="0.28 0.6 0.65" at="8.4 3.4 0" mass="9"/>
  <block name="Tote1" size="0.6 0.6 0.28" at="8.4 0.6 0" mass="4" upright="true"/>
  <block name="Tote2" size="0.6 0.6 0.28" at="9.4 0.6 0" yaw-deg="15" mass="4" upright="true"/>
</scene>
