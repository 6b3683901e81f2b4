<?xml version="1.0" encoding="UTF-8"?>
<!-- Each setting is named after a collection, so none can be declared. The host's Checker knows the rule. -->
<metatype:MetaData xmlns:metatype="http://www.osgi.org/xmlns/metatype/v1.2.0">
  <OCD id="fanstore.index" name="Fanstore indexes" description="COLLECTION=FIELD,FIELD for each collection to index"/>
  <Designate pid="fanstore.index">
    <Object ocdref="fanstore.index"/>
  </Designate>
</metatype:MetaData>
