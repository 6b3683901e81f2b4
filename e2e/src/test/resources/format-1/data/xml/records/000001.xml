<?xml version="1.0" encoding="UTF-8"?>
<map xmlns="http://www.w3.org/2005/xpath-functions">
  <map key="../up/and:over">
    <number key="n">4</number>
  </map>
  <map key="007">
    <string key="text">007</string>
    <string key="exp">1e3</string>
    <number key="price">1.10</number>
    <number key="big">123456789012345678901234567890</number>
    <number key="small">1e-7</number>
    <number key="zero">-0</number>
  </map>
  <map key="A">
    <number key="n">2</number>
  </map>
  <map key="NO">
    <string key="NO">no</string>
    <string key="on">off</string>
    <string key="y">~</string>
    <string key="null">null</string>
    <string key="&lt;&lt;">12:30</string>
    <string key="date">2024-01-01</string>
  </map>
  <map key="Zoë">
    <string key="form">decomposed</string>
  </map>
  <map key="Zoë">
    <string key="form">composed</string>
  </map>
  <map key="a">
    <number key="n">1</number>
  </map>
  <map key="a ">
    <number key="n">3</number>
  </map>
  <map key="control">
    <string key="nul" escaped="true">a\u0000b</string>
    <string key="esc" escaped="true">\u001b[0m</string>
    <string key="cr">a&#13;&#10;b&#13;c</string>
    <string key="tab">&#9;</string>
    <string key="nonchar" escaped="true">\ufffe</string>
  </map>
  <map key="empty"/>
  <map key="gone">
    <number key="n">1</number>
  </map>
  <map key="markup">
    <string key="a">]]&gt;</string>
    <string key="b">&lt;x y="1"&gt;&amp;amp;&lt;/x&gt;</string>
    <string key="c">&lt;!-- --&gt;</string>
    <string key="d">back\slash \u0041</string>
  </map>
  <map key="shapes">
    <null key="null"/>
    <boolean key="yes">true</boolean>
    <array key="list"/>
    <map key="map"/>
    <array key="nested">
      <array>
        <number>1</number>
        <array>
          <number>2</number>
        </array>
      </array>
      <map>
        <array key="a">
          <null/>
        </array>
      </map>
    </array>
    <number key="z">1</number>
    <number key="a">2</number>
  </map>
  <map key="spaces">
    <string key="lead">  x</string>
    <string key="trail">x  </string>
    <string key="empty"></string>
    <string key="lines">a&#10;&#10; b&#10;</string>
    <string key=" ">blank name</string>
    <string key="">empty name</string>
    <string key="a&#10;b">newline in name</string>
  </map>
  <map key="x'; DROP TABLE t; --">
    <string key="cell">=1+1</string>
    <string key="page">&lt;script&gt;alert(1)&lt;/script&gt;</string>
  </map>
  <map key="～">
    <string key="order">before the emoji in UTF-8, after it in UTF-16</string>
  </map>
  <map key="😀">
    <string key="text">東京 مرحبا 😀</string>
  </map>
</map>
