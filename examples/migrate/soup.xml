<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE recipe SYSTEM "recipe-1.dtd">
<recipe>
  <title>Lentil soup</title>
  <author>The house</author>
  <ingredient amount="300 g">red lentils</ingredient>
  <ingredient>salt</ingredient>
  <step>Simmer for <font color="red"><b>20</b> minutes</font>.</step>
</recipe>
