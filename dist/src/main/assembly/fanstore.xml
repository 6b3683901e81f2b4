<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>folder</id>
  <formats>
    <format>dir</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>

  <fileSets>
    <fileSet>
      <directory>src/main/bin</directory>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </fileSet>
    <fileSet>
      <directory>src/main/lib</directory>
      <outputDirectory>lib</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>src/main/system</directory>
      <outputDirectory>system</outputDirectory>
    </fileSet>
  </fileSets>

  <files>
    <file>
      <source>src/main/THIRD-PARTY-NOTICES.txt</source>
    </file>
  </files>

  <dependencySets>
    <!-- The class path. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>io.fanstore:launcher</include>
        <include>io.fanstore:console</include>
        <include>org.apache.felix:org.apache.felix.framework</include>
        <include>org.jline:jline</include>
      </includes>
    </dependencySet>
    <!-- The bundles that every host runs. -->
    <dependencySet>
      <outputDirectory>system</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>io.fanstore:api</include>
        <include>io.fanstore:host</include>
        <include>io.fanstore:backend-files</include>
        <include>org.apache.felix:org.apache.felix.scr</include>
        <include>org.apache.felix:org.apache.felix.configadmin</include>
        <include>org.apache.felix:org.apache.felix.gogo.*</include>
        <include>org.osgi:org.osgi.service.component</include>
        <include>org.osgi:org.osgi.util.*</include>
        <include>org.xerial:sqlite-jdbc</include>
        <include>com.fasterxml.jackson.core:jackson-core</include>
        <include>com.fasterxml.woodstox:woodstox-core</include>
        <include>org.codehaus.woodstox:stax2-api</include>
        <include>de.siegmar:fastcsv</include>
        <include>info.picocli:picocli</include>
      </includes>
    </dependencySet>
    <!-- The bundles that can be added to a deploy folder by name. -->
    <dependencySet>
      <outputDirectory>bundles</outputDirectory>
      <outputFileNameMapping>${artifact.artifactId}.jar</outputFileNameMapping>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>io.fanstore:http</include>
        <include>io.fanstore:backend-text</include>
        <include>io.fanstore:backend-xml</include>
        <include>io.fanstore:backend-yaml</include>
        <include>io.fanstore:backend-jdbc</include>
        <include>io.fanstore:backend-archive</include>
      </includes>
    </dependencySet>
  </dependencySets>
</assembly>
