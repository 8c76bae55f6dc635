<?xml version="1.0" encoding="UTF-8"?>
<!-- A project of its own. It needs "mvn install" in Headroom's checkout first; see docs/java.md. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.headroom.examples</groupId>
  <artifactId>headroom-examples</artifactId>
  <version>1</version>

  <properties>
    <headroom.version>0.1.0</headroom.version>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <!-- The network client. -->
    <dependency>
      <groupId>dev.headroom</groupId>
      <artifactId>headroom-protocol</artifactId>
      <version>${headroom.version}</version>
    </dependency>
    <!-- The embedded engine. -->
    <dependency>
      <groupId>dev.headroom</groupId>
      <artifactId>headroom-controller</artifactId>
      <version>${headroom.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.6.4</version>
      </plugin>
    </plugins>
  </build>
</project>
