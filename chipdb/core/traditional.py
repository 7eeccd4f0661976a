"""Traditional Chinese, for matching against a vocabulary that is written in simplified."""

# Only the characters that the vocabulary uses; a test holds the two together.
_PAIRS = """
佔占 係系 個个 側侧 偵侦 備备 傢家 僅仅 儲储 內内 別别 動动 參参 啟启 單单 嚮向 圍围 圖图 場场
壓压 學学 對对 導导 廠厂 彆别 復复 恆恒 態态 應应 懸悬 換换 損损 擺摆 攝摄 數数 斷断 昇升 時时
曏向 朮术 柵栅 條条 極极 構构 標标 機机 檢检 檻槛 歐欧 殼壳 氣气 減减 測测 準准 溫温 滯滞 滿满
濾滤 為为 無无 熱热 狀状 環环 產产 盪荡 確确 碼码 種种 稱称 積积 穩稳 箇个 節节 範范 簡简 約约
紋纹 級级 終终 結结 絕绝 統统 絲丝 線线 編编 繫系 續续 義义 聲声 腳脚 與与 蔘参 蕩荡 薦荐 號号
術术 裝装 製制 複复 襬摆 規规 訂订 計计 記记 設设 許许 註注 証证 試试 誤误 說说 調调 證证 譟噪
議议 護护 變变 負负 貨货 貯贮 購购 軟软 較较 載载 輕轻 輯辑 輸输 轉转 迴回 連连 週周 進进 運运
過过 達达 適适 遲迟 選选 邊边 邏逻 釋释 鉗钳 鉛铅 鋰锂 錶表 鍵键 鍾钟 鎖锁 鐘钟 門门 閉闭 開开
間间 閾阈 闆板 關关 陞升 陰阴 隻只 電电 靜静 韆千 頂顶 項项 預预 領领 頻频 額额 類类 顯显 饋馈
馬马 驅驱 體体 點点 齣出 釬钎 補补 償偿
"""
_SIMPLIFIED = {ord(pair[0]): pair[1] for pair in _PAIRS.split()}


def simplified(text: str) -> str:
    return text if text.isascii() else text.translate(_SIMPLIFIED)
