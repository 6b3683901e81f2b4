<?xml version="1.0" encoding="UTF-8"?>
<map xmlns="http://www.w3.org/2005/xpath-functions">
  <map key="ada">
    <string key="name">Ada</string>
    <number key="born">1815</number>
    <number key="died">1852</number>
  </map>
  <map key="grace">
    <string key="name">Grace</string>
  </map>
  <map key="hedy">
    <string key="name">Hedy</string>
    <number key="price">1.10</number>
  </map>
  <map key="zoë">
    <string key="name">Zoë</string>
  </map>
  <map key="東京">
    <string key="kind">city</string>
  </map>
</map>
