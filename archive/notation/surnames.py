"""Chinese surnames, and the rules that find them in a name."""

import re

SURNAMES = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许韩邓冯曹彭曾肖田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢"
    "姚沈钟姜崔谭陆范汪廖石金韦贾夏付方邹熊白孟秦邱侯江尹薛闫雷龙黎史陶贺毛段郝顾龚邵万覃武钱戴严莫孔常汤"
    "向康易乔赖文施洪辛柯庄温牛樊葛邢安齐伍庞颜倪聂章鲁岳翟殷詹申耿关兰焦俞左柳甘祝包宁尚符舒阮纪梅童凌毕"
    "单季裴霍涂成苗谷盛曲翁冉骆蓝路游靳欧管柴蒙鲍华喻祁蒲房滕屈饶解牟艾尤阳时穆农司卓古吉缪简车项连芦麦褚"
    "娄窦戚岑景党宫费卜冷晏席卫米柏宗瞿桂全佟应臧闵苟邬边卞姬师和仇栾隋商刁沙荣巫寇桑郎甄丛仲虞敖巩明佘池"
    "查麻苑迟邝官封谈匡鞠惠荆乐冀郁胥南班储原栗燕楚鄢劳谌奚皮粟冼蔺楼盘满闻位厉伊仝区郜海阚花权强帅屠豆朴"
    "盖练廉禹井祖漆巴丰支卿国狄平计索宣晋相初门云容敬来扈晁芮都普阙浦戈伏鹿薄邸雍辜羊乌母裘亓修邰赫杭况那"
    "宿鲜印逯隆茹诸战慕危玉银亢嵇公哈湛宾戎勾茅利於呼居揭干但尉冶斯元束檀衣信展阴昝智幸奉植衡富尧闭由傅萧"
    "阎丘濮贝水种召秘繁习钮昌凤步贲郗荀诺蓬仰秋暴竺逄宓山郦璩寿通蒯濮庾终暨弓东沃蔚越隗融訾沙养须益桓赛释"
)
TWO_CHARACTER_SURNAMES = frozenset(
    re.findall(
        "..",
        "欧阳司马上官诸葛东方皇甫尉迟公孙慕容长孙司徒令狐夏侯宇文端木万俟单于澹台南宫司空轩辕闻人独孤"
        "濮阳淳于申屠呼延西门钟离赫连",
    )
)
# A double surname is made of two that are common. Rare ones abound in transliterated names.
_COMMON_SURNAMES = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许韩邓冯曹彭曾肖田董潘袁蔡蒋余于杜叶程魏苏吕丁任卢"
    "姚沈钟姜崔谭陆范汪廖石金韦贾夏方邹熊白孟秦邱侯江尹薛雷龙黎史陶贺毛段郝顾龚邵万武钱戴严莫孔常汤康易赖"
    "文施洪柯庄温伍倪章詹关俞甘包符阮纪梅童霍翁游欧简连傅萧阎丘"
)
# Those that are read otherwise in ordinary words. Of two readings, the first is proposed.
SURNAME_READINGS = {
    "曾": "zeng", "单": "shan", "解": "xie", "仇": "qiu", "查": "zha", "区": "ou",
    "朴": "piao", "缪": "miao", "翟": "zhai", "乐": "yue", "盖": "gai/ge", "覃": "qin",
    "召": "shao", "种": "chong", "秘": "bi", "繁": "po", "都": "du", "卜": "bu", "薄": "bo",
    "阚": "kan", "隗": "wei/kui", "蔚": "yu/wei", "尉迟": "yu chi", "万俟": "mo qi",
    "长孙": "zhang sun", "单于": "chan yu", "澹台": "tan tai", "令狐": "ling hu",
}  # fmt: skip
# How these characters are read where they only stand for a foreign sound.
TRANSLITERATED_READINGS = {
    "什": "shi", "都": "du", "曾": "zeng", "的": "di", "地": "di", "茜": "xi", "勒": "le",
    "塞": "sai", "佛": "fo", "卜": "bu", "伽": "jia", "朴": "pu",
}  # fmt: skip

# The characters with which foreign sounds are usually written.
_SOUNDS = frozenset(
    "阿埃艾爱安昂奥巴拜班邦保鲍贝本比彼毕宾波伯勃博卜布查茨达戴丹道得德登邓迪狄蒂丁杜顿多厄恩尔法菲费芬丰"
    "夫弗佛福伏盖甘冈高戈哥格根古圭哈海汉豪赫黑亨胡华霍基吉加贾杰金卡凯坎康考柯科克肯库夸奎拉莱赖兰朗劳勒"
    "雷蕾里利莉丽林琳卢鲁路伦罗洛马玛迈麦曼梅门蒙米密敏摩莫默姆穆纳娜奈南内尼妮涅宁纽努诺欧帕派潘庞佩彭皮"
    "珀普齐奇恰钱乔切琼丘萨塞赛桑瑟森沙莎尚舍什施史士舒斯丝松苏索塔泰坦汤特滕提图托陀瓦娃万威韦维温文沃乌"
    "伍西希锡夏肖谢辛逊雅亚扬耶叶伊因英尤约泽扎詹朱兹卓佐"
)
# Those among them that stand for a bare consonant, which Chinese given names seldom have.
_CONSONANTS = frozenset("尔斯姆兹茨特什弗")
# How the names of Tibetans, Mongols, Uyghurs and Manchus often begin. They have no surname.
_MINORITY_NAME = re.compile(
    "巴桑|巴特|巴图|巴音|巴雅|白玛|包尔|宝音|边巴|丹增|哈斯|哈达|加央|江央|降央|洛桑|米玛|那仁|"
    "普布|齐齐|斯琴|苏日|索朗|乌兰|乌日|乌云|益西|卓玛|艾买|艾力|古丽|沙吾|玉素|赛福|穆罕|呼格"
)
# An emperor goes by his dynasty and his title: 汉武帝, 清高宗.
_EMPEROR = re.compile("[秦汉魏晋隋唐宋辽金元明清].[宗祖帝皇]")
# These only look as if they began with a surname, and no rule can tell.
_UNDIVIDED = frozenset(
    ("康熙", "雍正", "宣统", "万历", "洪武", "马克思", "黄帝", "文成", "安徒生", "司汤达", "毕加索",
     "贝多芬", "华盛顿", "卓别林", "席勒", "肖邦", "卢梭", "林肯", "罗丹", "梵高")
)  # fmt: skip


def is_transliterated(name: str) -> bool:
    """Return whether the name spells foreign sounds, as 高尔基 and 米利厄斯 do."""
    if len(name) < 3 or name[:2] in TWO_CHARACTER_SURNAMES or not _SOUNDS.issuperset(name):
        return False
    return len(name) > 3 or not _CONSONANTS.isdisjoint(name[1:])


def surnames_of(name: str) -> list[str]:
    """Return the surnames that open a name in simplified characters.

    侯宝林 has one and 郑李淑芳 two. A name that cannot be divided, such as 冰心, has none.
    """
    if name in _UNDIVIDED or _MINORITY_NAME.match(name) or is_transliterated(name):
        return []
    if name[:2] in TWO_CHARACTER_SURNAMES:
        return [name[:2]]
    if len(name) == 4 and _COMMON_SURNAMES.issuperset(name[:2]):
        return [name[0], name[1]]
    if len(name) <= 3 and (name[:1] in SURNAMES or _EMPEROR.fullmatch(name)):
        return [name[0]]
    return []
