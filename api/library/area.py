from attestary.api.area import Area

AREA = Area()
