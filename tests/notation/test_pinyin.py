import pytest

from archive.notation.pinyin import name_pinyin, title_pinyin


@pytest.mark.parametrize(
    ("title", "pinyin"),
    [
        ("重慶火鍋", "chong qing huo guo"),
        ("長江", "chang jiang"),
        ("朝闻天下", "zhao wen tian xia"),
        ("长津湖", "chang jin hu"),
        ("甄嬛传", "zhen huan zhuan"),
        ("《新闻30分》", "xin wen 30 fen"),
    ],
)
def test_title_pinyin(title, pinyin):
    assert title_pinyin(title) == pinyin


@pytest.mark.parametrize(
    ("name", "pinyin"),
    [
        ("侯宝林", "Hou Baolin"),
        ("徐瑞娥", "Xu Rui'e"),
        ("郑李淑芳", "Zheng-Li Shufang"),
        ("冰心", "Bingxin"),
        ("盖叫天", "Gai Jiaotian"),
        ("红线女", "Hongxiannu"),
        ("杜工部", "Du Gongbu"),
        ("秦始皇", "Qin Shihuang"),
        ("清高宗", "Qing Gaozong"),
        ("汉武帝", "Han Wudi"),
        ("乾隆", "Qianlong"),
        ("康熙", "Kangxi"),
        ("玄奘,", "Xuanzang"),
        ("赛珍珠 (Buck, Pearl)", "Sai Zhenzhu"),
        ("(唐)单雄信", "Shan Xiongxin"),
        ("姑丽娜尔·吾布利", "Gulina'er Wubuli"),
        ("马克•吐温", "Make Tuwen"),
        ("查理·布什", "Chali Bushi"),
        ("多伊, B.R", "Duoyi B.R"),
        ("米利厄斯", "Mili'esi"),
        ("高尔基", "Gao'erji"),
        ("陈佩斯", "Chen Peisi"),
        ("乌兰夫", "Wulanfu"),
        ("才旦卓玛", "Caidanzhuoma"),
        ("范徐丽泰", "Fan-Xu Litai"),
        ("张曾明华", "Zhang-Zeng Minghua"),
        ("孔氏家族", "Kongshi Jiazu"),
        ("欧阳明", "Ouyang Ming"),
        *zip("曾单解仇查区", ["Zeng", "Shan", "Xie", "Qiu", "Zha", "Ou"], strict=True),
    ],
)
def test_name_pinyin(name, pinyin):
    assert name_pinyin(name) == pinyin
