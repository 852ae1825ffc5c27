/**
 * Pictures of 26 × 34 with unusual channels, written by OpenEXR 3.1. They are deflated, and in base 64.
 *
 * - layers: `V.Combined` with red and blue in halves and green and alpha in floats, between the layers `V.AO`,
 *   `V.Depth`, `V.Env` and `V.Id`, the last of integers.
 * - linear grey: a perceptually linear `Y`, and `A`.
 * - chroma: `Y`, with an `RY` of 0.5 and a `BY` of −0.25 at half its size.
 * - lower case: `r` in halves, `g` in floats and `b` in integers.
 */
import { inflateSync } from 'node:zlib';

export const RAMPS = { width: 26, height: 34 };

const falling = (x, y) => 2 - (x + y) / 128;
const stripes = (x) => (x >> 3) / 4 + 0.25;

export const PICTURES = {
  layers: (x, y) => [1 + x / 64, 1 + y / 64, falling(x, y), stripes(x)],
  'linear grey': (x, y) => [...Array(3).fill(falling(x, y)), stripes(x)],
  chroma: (x, y) => [1.5, (1 - 0.2126 * 1.5 - 0.0722 * 0.75) / 0.7152, 0.75].map((part) => part * falling(x, y)),
  'lower case': (x, y) => [1 + x / 64, 1 + y / 64, (x >> 2) + (y >> 2)],
};

const unpack = (text) => inflateSync(Buffer.from(text, 'base64'));

/** Each is named after its compression and its picture. */
export const FILES = {
  'B44 of linear grey': unpack(`
    eNrtlTFLw0AUx9+VUusiDi5dJCLOYhdHKX4AwaU4SUyu9CBeQu6o7RAQP0j7JRxE0s2voYEucXDoIhEXveQubc6hLoc49MiD97t77/9/HIQbHB6h
    GgA4fZtS7DGReIRxOBB7HUAgF1JxscjKAMe/DkLMGPGplueHDdfmdpdQ17+BK3/YJrANy9USsSfCJSzw7NGvdR6h+Cx0cVjJihECMsRehwXY4ec2
    Jz70PN/mUC+6b0+YE2JMpfwpply0Ddo9aFYsqiVd4vL+Dwk4VjdxubFsshoA91BrWnflp9PDCnpcQfEKzbXD2uE/O0z3UTaJ0mSUvUTZZLqL8jSJ
    JLU02kFlmaifbqHyIKdNjeqSlINRTUnxl+ZgVFPRp+ZgVFPRu+ZgVFPRvKBEORjVlBvxm7x55WBUU1FadTCrKY/jmfwDpIMl3okn+It3Qkz/YUVy
    inQspq/SfElZIqZ/tUYLSjWa5ZXpWG7Ez5Kkwzc3Y0CD`),
  'B44A of layers': unpack(`
    eNrtm99r01AUx09qdVWn+DgfhPoPVN0fsLabUsSHwR4cCEKzJqOBLClNqPMtDBlDhoiIiogUEREREREZ0m5BH/w3+of44F1zL8sNaTdCcqT0hPuB
    fG9zzqcNbSG/OtduKDkAaDRVy9JNh62YhuPCHQXgbqm6XKoCWxsuCmc4vRg/XYufXomZXrI31gxL15ghN/rFxXGVtXGVcc6besttlu7FlN2yOrGu
    w/naiPk4w22tZGgAkXlo2Buttu44hm1J64cvzmiqq64almY/gDV7c96AS3C0XGZcZWiG0zLVh8duZ7IPv9zW9HZobfgWWsambladlt5wV1TXsGHd
    tFUX8sNqr+w02rpuBe2XdMtlZZ35dSiEFOFNVg3NbUZawH2+X69Uj4r2FhjwdyLGnwkZtD/THezLuzAeKI+ncgyegDzkIQ95yEMe8pCHPOQhD3n+
    q8cHZXtOFeNgICVfSl0peVKqS6kSpK1CkY10e/JUlAyp9uQJJEOqPYOxP5AMqfbkyZcMqfbkqSsZUu3JkycZUu3JUz1sCP3+MmYLiUdIbCOxg8Rj
    JHaReILEUySeIfEciRdIvELiNRJvkHiLRBeJd0i8R+IDEh+R+ITEZyS+IPEViW9IfEfiBxJ7SPxEoofEPgo9yBWKv2evB6NXkZInJT+c+lJdX6rr
    87rgCIsMZJgcA8CgQhAEQRAEQRAEMQ3QffHTOSCyKBFyEU5FyEc4HeEMhzzJPFn1FcxwyJPMk1VfQYFDnmSerPoKznLIk8yTVV/BOQ55knmy6is4
    zyFPMk9WfQWzHPIk82TVV3CBQ55kniLjZX7E8+snPwKdimeOD0DZKYbvww4nX0pdKXlSqkupEiRxFdYv4/ALBbpuncp5qJOfzsjqb0JwkYPl+Qfk
    plGg`),
  'DWAA of chroma': unpack(`
    eNor0zdkZGJgYEjOSMzLS80pBjJyMotLGCyBYk6RDIwMEMAExUGYQggRRihmSM7PLShKLS7OzM9DYYMkOVISSxLDM/NS8ssZkvIrjDIZBBgQQBKI
    FYE4JbO4ICexkqC6nMy8VP+ilNQiJBbYCQWZFak5jsUFqcklQYklmfkMaTn5iSUMLGDdDfbFyUWpqXkQ451T80qA2sqM0hg4kKxAVhKemVKSgWYE
    gzfU304sCE3vmSCBgg2EQSUMGfCDjVBaAk1cABjULIxOICIIRIDEuP8zMLwAss5CzRb/jxP822GPzP2bBOReyP///wv/90kQmV8df570n3NH0SUm
    /nlivaT8x4n/OYU/AQnpDxP/DzHwFBooK+IJKPxTU3/O/c+TerQgGDzg0GEGQ1YJxt0iBYcOnklass37obHE+ZQdz6tfPePjb+R9tVIYxk2ragk9
    o6AYxMYIFJR5Xxtz5nxA186ZXZPu16glKlYo7g1VSktf4Rpz5qhn/j5hg8d7vxZz8R7kPRBaUBFXnJeRIcD46Hcr69TL3FxaaSJPws+cOb/6BEOX
    IVOhN7PEFXOzK+Ym18xNGBhUX4udVAAmuzmgtLcFJ7TACe1/2H2we2H3wO6G3QW7E3YH7HbYbbBbYbfAbobdBLsOuwa7CrsCuwy7BLsIuwA7DzsH
    Ows70nUY2AEA7dSJBA==`),
  'DWAA of layers': unpack(`
    eNor0zdkZGJgYEjOSMzLS80pBjJyMotLGLwZGRjC9Bz99RwZgCwwYIRisLATdmF37MJBWISd83OTMvNSU4A2MOGWdMKn0x2fTmx2uqQWlGToRWHR
    5ppXhtUukLg7DnFsNnim6GWmMDCgiTMk5+cWFKUWF2fm56GwQZIcKYklieGZeSn55QxJ+RVGmQwCDAggCcSKQJySWVyQk1hJUF0O0PP+RSmpRUgs
    sBMKMitScxyLC1KTS4ISSzLzGdJy8hNLGFjAuhvsi5OLUlPzIMY7p+aVALWVGaUxcCBZgawkPDOlJAPNCIZYaLhasSM0XQXKwoKbQQpCpUO5ocwQ
    uhbK14LSldBwbRCG0NJQAyYwoAIphiAGEUZ3BhUQZnJiMGF0ZOAAYaaKW2/P7uRtCBBgvni+9rvL/9AArk7zBGdvacNpca8y3+6UBmn/c6g89pK6
    s5FasBG37Prgr9JiCx+Xrqo7rFWyx+9q/o2Wvusrf/HuvvDRKnT/QwGruOWvzOc4HX8d8rfN+0XFXPFllXv6QKZw/wcGPMiBnBBHif/HCf7tiEfm
    /k2s////AhB/kf4/cf9P8f+T6n/KA4XZ4Sq+MdlbKn+e+J9T/dOkek7lD5PsV4KITPkfE//vVP6IJFEvqf4RSCh/nWTPqfx/yICfrBD6lTSEXuEP
    CaiF+yvV//+/y/b3Sf899/9P8oFhJA+S6Af60j5SHehzS+XvE2GmlKp/mPi/E0TslP8g+J9R/cvE/5nywECZKT+I/LpDgVki8K/IhINPn/rZnQ0y
    7hOMvnbrzUnR4BWpfCB+C8eqW28k3PZatWkUfsuaOEfBM+x6wiatpQHH5lQd5F/l5HeOS2gB28UJeSJuk2e1CJ1qnrg5pOdxw5m1685MSLo311kj
    V9rU45wQe6p47HSFoyBjIAIKp24Z6zhO1WozuaXt+dXD8+YpDsPH0rFsiS4Sm4oDmiKDvc6qSh5QcHW9nuZ+fbn/KamwjDnpMnIrdr3Z8evLyx8L
    l6Z1HiuY8HVv7rrT/KFadSZXPb/4CZUVBuhK3Hphzi3vedaOM9VHOW1S9weBYo1db6SkgHbXBRwyy9TYLyOzfU1sWYxpd1XJH6FEaZMp8X1Kq7M3
    HexZGfxxmWCU/5KF6vFdDTc29q5rLthwTGfO5QfT+A0q4jZnOrCezPgDRK/WnXu2b925aXoKd/mOMCrdDvHXj1v2JTfv4cKn1uVTzlQKbOzO9mvy
    vLVXku3+utAzlS3L6vmk6iWl5rP2xvcey3d5vH3BR2+pV6+lX7+WbgipDY6N/Zvftu3Yf9EzZ9eYpv5nfZWVdfTilesLP9ov/MjYuWmiecWt1ekr
    2p2r26q4WbZsX5F+gPWm9A3JG7IW7To/1y9svOt3oU7BkCGp3faVAqjAZUYUbgughZY6rDCDSthD+fJQWhZKW0DVL4HyVUgo3JITKh4cMOgxYGdm
    ZjZ65nI4JmOGNO/nBYlxJmfYj37ZxM6gGGGzEVQ98AMLp8NAi2ZAHSONkiIj/CH56i8rOIv9/78HJIAoPn5w/FHpP+Tx50n//6EGFsAKlHxogWIP
    pn+1AQlH+59gP74Hk/3KPyf+r5T/DC9NWuWBAgflB5d/rjMxOByQPmgrUnC0tb3qgofOzmMH2hdqnZq70a1Jbsky0QdtTXExjxOSL0xN9bsx2ZE/
    KJi96oL36Tk5LFVZm5bnOK4MVTVgb+poituYV7jh8KGlUa0rb7OYMJt6BWZ284ByXEaGB9ujkw5/9q3e/POd1FyBvfs27fJ0+CejEMd2RMchhvdI
    r8MdpiOVpaald0q3lio5lMkK1DMlMfBeUQbmGeM0g20e6Qn5CekJ5Q9YJv+XkrrxluWtowRD4DHWWwDuEVzS`),
  'DWAB of linear grey': unpack(`
    eNor0zdkZGJgYEjOSMzLS80pBjJyMotLGFSBYo4MjAwQwAjFkXAWDDMk5+cWFKUWF2fm56GwQZKcKYklieGZeSn55QxJ+RVGmQwCDAggCcSKQJyS
    WVyQk1hJUF1OZl6qf1FKahESC+yEgsyK1BzH4oLU5JKgxJLMfIa0nPzEEgYWsO4G++LkotTUPIjxzql5JUBtZUZpDBxIViArCc9MKclAM4JBnxGh
    +D0wvJgYsINQqIQslC8NpR2g+l+wQeg/UHERNP1cwCBmYXRk4ACrZ//PwHAKyNrCDJGV/48T/NsRj8z9m7j///8L+f//f+GHi91gBRIO/yvFofxv
    gfXIWn42/x+moEh88LjliwOziCGbzJbPrrVLl8/SfqtrczE+I7vL1pLxjaEqTCAz81nXb+eYwJcn+BM74QLe/ibht6Qe9fs5VPN4wgWiKhftu3Bd
    pKqI+UaSV9LLNr8fTqiUs8QCLhsjmYYPLYscKuKsHz6YUMTOacxQWMosccXc7Iq5yTVnC4b4XMHTFbdWp69oP5zEViZcxl22ut7MbDGPkiRD81Hf
    DwAKRk+P`),
  'DWAB of lower case': unpack(`
    eNor0zdkZGJgYEjOSMzLS80pBjJyMotLGMyBYkkMMMAIxekMTGgiRWASWYQhOT+3oCi1uDgzPw+FDZLkTEksSQzPzEvJL2dIyq8wymQQYEAASSBW
    BOKUzOKCnMRKgupyMvNS/YtSUouQWGAnFGRWpOY4FhekJpcEJZZk5jOk5eQnljCwgHU32BcnF6Wm5kGMd07NKwFqKzNKY+BAsgJZSXhmSkkGmhEM
    jowIxbFANixgOpQgNDOSPCWAiaHi1tuztz2bHQXaHn6VOL+kZcoEpjQPLw9OTUXVPx0dHSf8BTgdVVgEBScqKLYoCK05IKRzUGjPzL0F+uLfWBPZ
    5p3+eU/g3z23JOONU2/4vVEp8/3gF7b8St4Vg3snX0+51futp/yT1dKyxbWP5+7xW3n3xYEK9fXBWeZWJhDpPqh0MlT6SMBcgVV8j0WK2CzbYxz0
    FMMnZHvwSjrlKWyfIJjCs7P5jrPaBM0njJ84KptsnOMU1k+QfMJr1K6j4H2C6xPfz4Y1ivN5Mr28b12aOu9LqsLUK0YTZ6556r3vqXuT2daluW+z
    /H9bXfDK/ir//yMY/dS33+8g5t0AAFE6wYE=`),
  'PIZ of layers': unpack(`
    eNrtWG1MU1cYPkXKRxHs6tgmM7NbMGxgKBB0LN6etsIGyCLVFRgsyyi0QJfa3tEGWaZpqchgk4yQLJjoBspmmkoMwn64EFfazIREsehiAskIlZjg
    DzKK/gBC7dm597YUaq1CFuayPvc8t+c8932f99yb+7ZJGwSZrAgAQHWdXKNRqnV4olbp9KCIBUBpuqQ4XQLwjAbLS1o+EFzODy4fCSLnao9WqTRK
    Ba4Q8fSLB0Jl5ofKDFYzT0nq69IrgqS9r2kIWovS85+iB6tQqEhXKQAI0EG19ihZr9TpVFrNmjl1MVIh18vLVBqF9hio0jZmqQAX+LED801MhUpH
    quVfPjNOjW++uF6hrF81o7dAqhqVaomOVFbrj8j1Ki2oUWvlehBJZxtFuup6pVLD2OcqNXqc1pBVA2JWlVgdUqZS6OsCLMCn3ucax/MnXdxGnZ0x
    HhEII4wwwggjjP8dWP96/fUfQX2eEyVerAgv8LP5R57vtSj/7SziO2razawiMwtfHmjd2XmDf+V4mt3KTruzX2B3CwZuzF6gzwPLaS5enKufs8ca
    57LGgR58tuW/jsL4D+J0iosH3mYZuVlGAXqI9iTW+MahwPV2tNj9u6nPLimV8y9ldJTkFKNpA48zGMsub6Zk2TRCgoe20irveGJ9T4Ta3AWpN5MT
    a+i0j5qRJ2We9jpDy8WRInTSgEwiZO+5TMoSb3FMv9qkpY1c5IlHnhiE6HVZTipnhi0pH3ur5SS/YkvBa02R0fz43Lxc8Xupls7CZIvFfDfidkdm
    cjR/7G689A6jWVrEv3C4mRExCeKRutbPW4xVJcmdhbjfpRVZUcnG+0lJ5y1J539mtBKva2b8S/FRlPM7PNrDYq4qSJBQgXhcKNxNhcr4xvtbW1pb
    zLTrweTv6W8RpjY9eBYaEWO3uWOK7LxsFjWJOcioe3NlzMhm1j/hWd5eXFKWzepkpHapzymVXpsVTISkA/uwn8OHF9ynj2fqHe5Crl1TJxa8QzTj
    Rt2PPAbHb8tz3iFA8wb0LXLHHFsJcywhJnBuJeyU7bDTipxF/jyDL2rF/PhnCL8Rr6LF7f48uhgV6N9DpNPsSkFuTsh6eEO0W8Q1X9oJn5N7ZQvL
    90hZowAtvhKyHt6QFV1HHrY/z/cUllbMF5pujveNf7IvbV/0YNWgPJ3Tvn+IwtXU7NGJoXdrZifPxpIy1SQN2+GL6lLN6DejE1fK+7vYH/xAq38m
    JlFhgw2a0Wac9hcNp3lkJw48hU0rv8LuPKf5D9p4yNT7IRM8sdbies3seN/k2cS19TTMLsaLTL2HGGdOe7Sp14bQ17hlnJfJxrRzb3AcT0q32pC7
    eNrX0rgNz6WgeVGbt6WxbPnCgLqWKi9lese61ySyzjxGYNeUK4vjEKE5tIw829i13+EP1L3gzk780YCm0AJy72DXGh1zS8hg655ybWHXdmPxMUIA
    fwEgK6Iu2Pl9j3AWXjkTOA7Axz9WD6gfsZwNHPkbODarDjDC0ASi0BQ/g0aGokXogg+gE47DMTgCh+FV2A/NsAeegR2wFRphIyRhHayEH0MpLIBi
    mINrD4s2hQSX4BMZhJiQEpUESRiJDqKH6CeGiTHCSbgIIOQK+cIMoVgoFVYKSaFR2CEEwCneFG7Wu7OBg/r7azVjA8gJYFwAtwYwPoAJXoZ7bmM9
    t/6Oy8C17aJNYbjnXuie+xsKnRxG`),
  'PXR24 of lower case': unpack(`
    eNor0zdkZGJgYEjOSMzLS80pBjJyMotLGMyBYkkMMMAIxekMTGgiRWASWYQhOT+3oCi1uDgzPw+FDZJkTUksSQzPzEvJL2dIyq8wymQQYEAASSBW
    BOKUzOKCnMRKgupyMvNS/YtSUouQWGAnFGRWpOY4FhekJpcEJZZk5jOk5eQnljCwgHU32BcnF6Wm5kGMd07NKwFqKzNKY+BAsgJZSXhmSkkGmhEM
    gVB/34XSOUwIzS1AXDHn6vlEtgYHEdeH4bkLWF2jvSepeE5SWbuV98yU8iM7pv807X9s/Ls68sPVi7/ZTFb9CJeUPlFzRjvX0Tn4VmPbsi3svV8u
    bfgUa9XQt6yERdb3JYvVrEuSJZe8iz97i1+4OGXdgsWadx3cg3c1+1VlJta9ZARKC5eYLBV/keGVf0HxEvuLx1qSoDBrh7rlLsQtwn/vfHO4uFrN
    0wjonKptVQ1qaZ0bzZ9n9Tw1/l38svjk66v37HlfhPxbfsl8wk+JiduA1rwFWnOr2a8mM+3hJUagFcpAK2SBWP1Cp/5Z3RirZqALGYEu5AI6gbfk
    kTc39/R3QG22QG1VTX3LvjDJKu1l9F2kE6kAdIo22DnJCQvUHjAkua25Ibd8HnPKjeTmaC8GcYXDUjYNMvPllA7LFdVwMZzqZ90KADm71sc=`),
  'ZIPS of chroma': unpack(`
    eNqF01loE0EYB/Av2yTWXrZpq7vZNG0Rioi07KKWolGjIl6orcVWBGnMbu1izIZsqLVFtB4FUaEigmAe4kE9HzxAH1RmRZCgIop98sBafZCoL2rF
    C/FLdrLNquDC8F9mvt/sZDLT3SDYGAAIdgXCYTmk4UtI0WLQhH0L14MNjIehreXvrvEeG20QVLdGorKmKWrY8p4eZKRALNCmhCV1G2xSe0QFSmH8
    4bDVYpMULRIKbP9vXUgJy6ujkhzNecssIaL0yCG/FpGDsZZATFGhM6QGYmDP6F3ztWBUlsPG9IvkcAxZt9gJ+TmfyC1pU6RY1x9TwArGKNxKcy/N
    IZq3aL6k+YUmm2dkA80WmltoDtI8T/Mhzbc0i4wVQB3N5TQlmvtpnqJ5l+YoTafDyFqaS2gGaA7QPEHzLs1XNJ1OI6tp+p3jm+bG1rMx2KVPnB7p
    n5883z7YVDWWnCsBrGgS9fQ/MylT8aO5v/Bz4wgDF3VOZ3Kho2B6xOaV5BnJeLdUUgBQeUzQ80zYh/CBqjvgQg2n2y3QhZDLgeVfBd1hwhsIL6bh
    uV2c7rRABmFVDnS1C/oEE85B+D4Nz4xwevqA8Cb0IOSzUDw7AUqvC2QiDpdlSp6hjKt6SYqHoXkcwZmhyrRFaKuzlhlunInfqxRIIRa4MkUbUD9X
    dWeqn4XTcY4UYa/H5BW4v2yWFw3vyYdiTSDFpj6O+qaq28c6XHDyO0dKLNqO2pPV9uFF06DwsUAmmfrdWd3xqzGxp3daMZxo50ipRbOo3VmdP3yH
    hYIGgZSZ+gLqr/wavy/ugH3XWOKy/PB5rSOML3kPT8aHZHxgoNdeDusOiaTc5PeRv+EH/T4XD3srWFJh2XMvcm3w6OUa7enhprGkB1rfiaQShysy
    JQcQf+ZLE979Lx4B7I6yZLJl7fXItxi87AF+2w5rl4lkCo6XZ2o+oX/PdyS8D3fjJX/EEtay+BLkfQYPHOyVmnFjms+IhDP9VfQ/+ZqEd/lUgJ31
    LHFb/Gz0mw1f2+q7wuIJXuMQCW/6J+hH+QUJ78qTDOw4yBKPxU9Gv83w/sW+K/l4KFYFRVJl+iPoP/Jud4q/ZIO+FEu8Fl+HXjU8704d/obneeVt
    kVSbZ/Y1+hSPOg96l7Kk5t93+gO909UiqbXe6VnpOz3Ekd/rpIKs`),
};
