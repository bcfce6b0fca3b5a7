<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE sales SYSTEM "sales.dtd">
<sales year="2026">
  <sale region="n"><product>Tea</product><count>12</count><price>350</price></sale>
  <sale region="s"><product>Coffee</product><count>30</count><price>420</price></sale>
  <sale region="n"><product>Coffee</product><count>5</count><price>440</price></sale>
  <sale region="w"><product>Cocoa</product><count>2</count><price>515</price></sale>
  <sale region="n"><product>Tea</product><count>8</count><price>350</price></sale>
</sales>
