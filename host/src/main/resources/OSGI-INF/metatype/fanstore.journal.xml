<?xml version="1.0" encoding="UTF-8"?>
<!-- No component has these settings, because the journal is chosen before any component can be told. -->
<metatype:MetaData xmlns:metatype="http://www.osgi.org/xmlns/metatype/v1.2.0">
  <OCD id="fanstore.journal" name="Fanstore shared journal">
    <AD id="url" type="String" description="jdbc:postgresql://HOST:PORT/DATABASE; share and join write it"/>
    <AD id="user" type="String" required="false" description="The PostgreSQL role to log in as"/>
    <AD id="password" type="Password" required="false" description="That role's password"/>
    <AD id="schema" type="String" default="fanstore" description="The schema of the journal"/>
    <AD id="timeout" type="Integer" default="10" min="3" max="3600" description="Seconds for which a read or write is tried"/>
  </OCD>
  <Designate pid="fanstore.journal">
    <Object ocdref="fanstore.journal"/>
  </Designate>
</metatype:MetaData>
