<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.fanstore</groupId>
    <artifactId>fanstore</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>embedded</artifactId>
  <name>Fanstore Embedded</name>
  <description>Runs a Fanstore host inside a plain Java application.</description>

  <dependencies>
    <dependency>
      <groupId>io.fanstore</groupId>
      <artifactId>api</artifactId>
    </dependency>
    <dependency>
      <groupId>io.fanstore</groupId>
      <artifactId>launcher</artifactId>
      <exclusions>
        <exclusion>
          <groupId>org.jline</groupId>
          <artifactId>jline</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <!-- Has the distribution built first. The bundles are taken from its folder, so both always carry the same. -->
      <groupId>io.fanstore</groupId>
      <artifactId>dist</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <execution>
            <id>bundles</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>src/main/assembly/bundles.xml</descriptor>
              </descriptors>
              <outputDirectory>${project.build.outputDirectory}/io/fanstore/embedded</outputDirectory>
              <finalName>bundles</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <recompressZippedFiles>false</recompressZippedFiles>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
