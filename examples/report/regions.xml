<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE regions SYSTEM "sales.dtd">
<regions>
  <region code="n">North</region>
  <region code="s">South</region>
</regions>
